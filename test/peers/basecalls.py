"""Reference answers for the basecall tests: BAM and FASTQ through pysam, statistics by numpy and statsmodels."""

import array
import gzip
import json
import sys
import uuid
from pathlib import Path

import numpy as np
import pysam


def statistics(lengths: np.ndarray, qvs: np.ndarray) -> dict[str, float]:
    falling = np.sort(lengths)[::-1]
    values = {
        "N": len(lengths),
        "SUM": lengths.sum(),
        "MEAN": lengths.mean(),
        "MED": np.median(lengths),
        "N50": falling[np.argmax(np.cumsum(falling) >= lengths.sum() / 2)],
        "MIN": lengths.min(),
        "MAX": lengths.max(),
        "SD": lengths.std(),
        "QV_MEAN": qvs.mean(),
        "QV_MED": np.median(qvs),
        "QV_MAX": qvs.max(),
    }
    for label, least in [("10K", 10**4), ("100K", 10**5), ("1M", 10**6)]:
        values[f"N_{label}"] = (lengths >= least).sum()
        values[f"SUM_{label}"] = lengths[lengths >= least].sum()
    return {name: float(value) for name, value in values.items()}


def write(folder: str, count: str) -> dict[str, object]:
    """Writes the same simulated reads as BAM and as FASTQ in three compressions."""
    random = np.random.default_rng(1)
    lengths = np.append(random.lognormal(8.6, 1.1, int(count) - 3).astype(int) + 1, [10_000, 100_000, 1_200_000])
    random.shuffle(lengths)
    out = Path(folder)
    qvs, parents = [], []
    header = {"HD": {"VN": "1.6", "SO": "unknown"}, "SQ": [{"SN": "chr1", "LN": 10**7}]}
    with pysam.AlignmentFile(out / "a.bam", "wb", header=header) as bam, open(out / "b.fastq", "w") as fastq:
        for i, length in enumerate(lengths):
            qualities = random.normal(random.uniform(8, 35), 7, length).clip(1, 90).astype(np.uint8)
            qvs.append(min(60, -10 * np.log10(np.mean(10 ** (qualities / -10)))))
            read = pysam.AlignedSegment(bam.header)
            read.query_name = str(uuid.UUID(bytes=random.bytes(16)))
            read.query_sequence = random.choice(np.frombuffer(b"ACGT", np.uint8), length).tobytes().decode()
            read.query_qualities = array.array("B", qualities.tobytes())
            read.flag = 4
            read.set_tags([("qs", 12.5), ("ML", array.array("B", random.bytes(1 + length // 50))), ("RG", "pi")])
            if i % 10 == 0:
                parents.append(str(uuid.UUID(bytes=random.bytes(16))))
                read.set_tag("pi", parents[-1])
            bam.write(read)
            fastq.write(f"@{read.query_name}\n{read.query_sequence}\n+\n{(qualities + 33).tobytes().decode()}\n")
            if i % 100 == 0:
                read.flag, read.reference_id, read.reference_start = (256 if i % 200 else 2048), 0, 0
                read.cigarstring = f"{length}M"
                bam.write(read)
    pysam.tabix_compress(str(out / "b.fastq"), str(out / "c.fastq.gz"))
    (out / "d.fastq.gz").write_bytes(gzip.compress((out / "b.fastq").read_bytes(), 1))
    return {"statistics": statistics(lengths, np.array(qvs)), "parents": parents}


def residuals(x: str, y: str) -> list[float]:
    import statsmodels.api as sm

    fit = sm.OLS(json.loads(y), sm.add_constant(np.array(json.loads(x), float))).fit()
    return fit.get_influence().resid_studentized_internal.tolist()


if __name__ == "__main__":
    print(json.dumps({"write": write, "residuals": residuals}[sys.argv[1]](*sys.argv[2:])))
