/** Each runs `pkiw completion --word=CURRENT EARLIER...`, which prints a word, a tab and its help on each line. */
export const SCRIPTS = {
  // Bash parts words at "=" and ":", and replaces only the last part. It has no mapfile on macOS.
  bash: `_pkiw() {
  local line="\${COMP_LINE:0:COMP_POINT}" words current= offer
  read -ra words <<<"$line"
  if [[ $line != *[[:space:]] ]]; then
    current="\${words[\${#words[@]}-1]}"
    words=("\${words[@]:0:\${#words[@]}-1}")
  fi
  COMPREPLY=()
  while IFS=$'\\t' read -r offer _; do
    [[ $COMP_WORDBREAKS == *=* ]] && offer="\${offer#*=}"
    [[ -n $offer ]] && COMPREPLY+=("$offer")
  done <<<"$(pkiw completion "--word=$current" "\${words[@]:1}" 2>/dev/null)"
  return 0
}
complete -o default -F _pkiw pkiw
`,
  zsh: `#compdef pkiw
_pkiw() {
  local -a offers
  offers=(\${(f)"$(pkiw completion "--word=$PREFIX" "\${(@Q)words[2,CURRENT-1]}" 2>/dev/null)"})
  if (( $#offers )); then
    offers=("\${(@)offers//:/\\\\:}")
    offers=("\${(@)offers/$'\\t'/:}")
    _describe pkiw offers
  else
    compset -P '-*='
    _files
  fi
}
if [[ $funcstack[1] == _pkiw ]]; then _pkiw "$@"; else compdef _pkiw pkiw; fi
`,
  fish: `function __pkiw_offers
    set -l current (commandline -ct)
    set -l words (commandline -opc)
    set -e words[1]
    set -l offers (pkiw completion "--word=$current" $words 2>/dev/null)
    if set -q offers[1]
        printf '%s\\n' $offers
    else
        __fish_complete_path "$current"
    end
end
complete -c pkiw -f -a '(__pkiw_offers)'
`,
  powershell: `Register-ArgumentCompleter -Native -CommandName pkiw -ScriptBlock {
  param($current, $command, $cursor)
  $words = @($command.CommandElements | Select-Object -Skip 1 |
    Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
  pkiw completion "--word=$current" @words 2>$null | ForEach-Object {
    $word, $help = $_ -split "\`t", 2
    $tip = if ($help) { $help } else { $word }
    [System.Management.Automation.CompletionResult]::new($word, $word, 'ParameterValue', $tip)
  }
}
`,
};
