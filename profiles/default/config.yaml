cores: all
# A numeric stage takes far less time than starting Python for it would.
force-use-threads: true
scheduler: greedy
# One broken study must not stop the others.
keep-going: true
# The workflow takes an operating-system lock, which cannot outlive a killed run.
nolock: true
rerun-incomplete: true
# Without `source-cache`, Snakemake needs no home folder, which a service account may lack.
shared-fs-usage: [persistence, input-output, software-deployment, sources, storage-local-copies]
# Digests in `params` stand for the tables, the code and the libraries.
rerun-triggers: [mtime, params, input]
