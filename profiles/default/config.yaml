cores: all
# A numeric stage takes far less time than starting Python for it would.
force-use-threads: true
scheduler: greedy
# One broken study must not stop the others.
keep-going: true
# The workflow takes an operating-system lock, which cannot outlive a killed run.
nolock: true
rerun-incomplete: true
# Digests in `params` stand for the tables, the code and the libraries.
rerun-triggers: [mtime, params, input]
