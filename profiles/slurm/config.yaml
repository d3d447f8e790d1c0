executor: slurm
jobs: 50
# The rules put a study's stages and its HTML in one group, which is submitted as one job.
# The scenarios of a simulated plant are jobs of their own.
cores: 2
# Within a job, Snakemake counts all cores of the node again, whatever the job was given.
max-threads: 2
default-resources:
  mem_mb: 2000
  runtime: 5
scheduler: greedy
keep-going: true
nolock: true
rerun-incomplete: true
rerun-triggers: [mtime, params, input]
latency-wait: 60
