# A job's name holds a digest of its files' paths, sizes and times. They are not inputs, so that they may go away.
rule scan:
    output:
        "results/partials/{job}.partial",
    log:
        "results/logs/{job}.log",
    wildcard_constraints:
        job=r"[A-Za-z0-9_]+-[0-9a-f]{16}",
    threads: 8
    resources:
        mem_mb=lambda wildcards, threads, attempt: (1000 + 250 * threads) * attempt,
        runtime=lambda wildcards, attempt: (480 if config["signal"] == "all" else 120) * attempt,
    params:
        options=lambda wildcards, output: jobs.scan_options(config, wildcards.job),
    shell:
        # Status 1 with a result means a damaged file, which the merge reports. A crash leaves no result.
        "{NODE:q} {PORESCOPE:q} scan --partial {output:q} --threads {threads} {params.options:q} >{log:q} 2>&1"
        " || [ $? = 1 -a -s {output:q} ]"
