Creator "by the ward staff"
graph [
 node [ id 1 label "Ann Lee" ]
 node [ id 2 label "Bob" ]
 edge [ source 1 target 2 value 0.5 ]
]
