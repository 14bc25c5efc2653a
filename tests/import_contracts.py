"""Two kinds of contract for import-linter, which pyproject.toml names."""

from graphlib import CycleError, TopologicalSorter

from importlinter import Contract, ContractCheck, fields, output


class _Findings(Contract):
    def check(self, graph, verbose):
        roots = self.session_options["root_packages"]
        findings = sorted(self.findings(graph, {it for it in graph.modules if it.partition(".")[0] in roots}))
        return ContractCheck(kept=not findings, metadata={"findings": findings})

    def render_broken_contract(self, check):
        for finding in check.metadata["findings"]:
            output.print_error(finding)


class Faces(_Findings):
    """Only the modules in the same folder may import a module. All others import its package."""

    public_modules = fields.SetField(subfield=fields.StringField())

    def findings(self, graph, modules):
        def folder_of(module):
            return module if graph.find_children(module) else module.rpartition(".")[0]

        for module in modules - set(self.public_modules):
            if (folder := folder_of(module)) != module:
                for importer in graph.find_modules_that_directly_import(module):
                    if folder_of(importer) != folder:
                        yield f"{importer} imports {module}; import what {folder} offers"


class NoCircles(_Findings):
    """Imports inside functions, and those for type checking, count too."""

    def findings(self, graph, modules):
        try:
            TopologicalSorter({it: graph.find_modules_directly_imported_by(it) for it in modules}).prepare()
        except CycleError as error:
            yield " -> ".join(reversed(error.args[1]))
