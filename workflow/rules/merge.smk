# The results of archived runs are not inputs, or --forceall would delete them to make them again.
rule merge:
    input:
        partials=[jobs.partial_of(name) for name in PLAN.jobs],
        tables=list(jobs.tables_of(config).values()),
    output:
        jobs.OUTPUTS,
    log:
        jobs.MERGE_LOG,
    threads: 4
    resources:
        mem_mb=lambda wildcards, attempt: (3000 + 4 * len(PLAN.merged)) * attempt,
        runtime=lambda wildcards, attempt: (30 + len(PLAN.merged) // 20) * attempt,
    params:
        options=lambda wildcards: jobs.merge_options(config, PLAN),
        cohort=PLAN.digest,
    shell:
        # Node's own limit on its heap takes no notice of what the job was given.
        "{NODE:q} --max-old-space-size={resources.mem_mb} {PORESCOPE:q} merge --threads {threads} {params.options:q}"
        " >/dev/null 2>{log:q} || [ $? = 1 -a -s {output[0]:q} ]"
