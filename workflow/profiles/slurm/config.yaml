executor: slurm
# Scans are limited by the file system sooner than by the cores.
jobs: 25
# Each further try asks for more memory and time, and resumes from the cache.
retries: 2
keep-going: true
rerun-incomplete: true
latency-wait: 60

# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
