# Add to ~/.config/fish/config.fish:  kpipe completion fish | source
function __kpipe_complete
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    $words[1] completion -- $words[2..-1] "$typed" 2>/dev/null; or return
end
complete -c kpipe -f -a '(__kpipe_complete)'
complete -c kpipe -s f -l file -r -F
complete -c kpipe -s C -l cwd -r -F
