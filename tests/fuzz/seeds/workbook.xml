<worksheet><sheetData><row r="2"><c r="B2" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="str"><v>date</v></c></row><row><c r="B3" t="inlineStr"><is><t>a</t></is></c><c><f>3+4</f><v>7.0</v></c><c s="1"><v>25570.5</v></c><c t="b"><v>1</v></c></row></sheetData></worksheet>
<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\-mmm\-yy h:mm"/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs></styleSheet>
<sst><si><t>source</t></si><si><r><t>tar</t></r><r><t>get</t></r></si></sst>
