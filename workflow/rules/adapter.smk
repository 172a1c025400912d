# job() and target(), for rule files written in those terms. Write plain rules instead.

from toolkit.adapter import Adapter

ADAPTER = Adapter(CATALOGUE, config["data_sets"])


def target(name, help, default=True, also=()):
    ADAPTER.studies[name] = not default
    ADAPTER.register()

    rule:
        name:
            name
        input:
            lambda wildcards: files_of(CATALOGUE.of(name, *also)),

    getattr(rules, name).rule.docstring = help


def job(name, help, *arguments, **settings):
    declared = ADAPTER.declare(name, *arguments, **settings)
    exhibits = [table(*item) for item in declared.tables.items()]
    exhibits += [figure(*item) for item in declared.figures.items()]
    environment = declared.environment and ENVIRONMENT.format(environment=declared.environment)
    rebuilt, kept = ADAPTER.gathered_by(declared)

    rule:
        name:
            name
        input:
            files=declared.input_files,
            environment=environment or [],
            records=gathered(*rebuilt),
            code=code(name, kernels=bool(declared.estimators), after=declared.comes_after),
        output:
            files=list(declared.output.values()),
            exhibits=exhibits,
            **declared.record,
        params:
            job=declared.description,
            records=listed(*rebuilt, kept=kept),
        log:
            f"logs/{declared.stem}.log",
        wildcard_constraints:
            **declared.constraints,
        threads: declared.threads
        resources:
            mem_mb=declared.mem_mb,
            runtime=lambda wildcards: 4 + round(declared.setting("seconds", wildcards) / 12),
        priority: lambda wildcards: round(declared.setting("seconds", wildcards))
        localrule: bool(declared.gathers)
        conda:
            CONDA
        script:
            str(ROOT / "workflow/scripts/adapter.py")

    getattr(rules, name).rule.docstring = help
    declared.outputs = getattr(rules, name).output
    ADAPTER.register()
