"""Rules and scripts for the workflow's tests."""

from textwrap import indent


def rule(name, inputs="", outputs="", params="", record=False, script=None, stem=""):
    inputs = [inputs, f'code=code("{name}")']
    outputs = [outputs, record * f'record="paper_tables/records/{name}{stem}.json"']
    return f"""
rule {name}:
    input: {", ".join(filter(None, inputs))}
    output: {", ".join(filter(None, outputs))}
    params: {params or "nothing=0"}
    log: "logs/{name}{stem}.log"
    script: "workflow/scripts/{script or name}.py"
"""


def script(body):
    main = f"def main(job):\n{indent(body, '    ')}\n"
    return f"from toolkit.script import run_job\n{main}run_job(main, snakemake)\n"
