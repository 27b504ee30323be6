# Bash completion for transnn. Commands, options, presets and keys come from the program itself.

_transnn() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local program=${1%-mpi} command=${COMP_WORDS[1]} words=""
  [[ $program == \~/* ]] && program=$HOME/${program:2}
  COMPREPLY=()
  if ((COMP_CWORD == 1)); then
    words="$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\).*/\1/p') --help --version"
  elif [[ $previous == --set ]]; then
    words=$("$program" keys | sed 's/ .*/=/')
    compopt -o nospace 2>/dev/null
  elif [[ $previous == --simd ]]; then
    words="best baseline"
  elif [[ $current == -* ]]; then
    words=$("$program" "$command" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
  elif [[ $command == keys ]]; then
    words=$("$program" keys | cut -d ' ' -f 1)
  elif [[ $command == columns ]]; then
    words=$("$program" columns | grep '^[a-z]')
  elif [[ $command == presets ]]; then
    words=$("$program" presets | cut -d ' ' -f 1)
  elif ((COMP_CWORD == 2)) && [[ $command == run || $command == sweep || $command == spreaders || $command == fit || $command == bounds ]]; then
    words=$("$program" presets | cut -d ' ' -f 1)
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -d -- "$current"; compgen -f -X '!*.toml' -- "$current")
  fi
  # With nothing to offer, bash falls back on file names.
  mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _transnn transnn transnn-mpi
