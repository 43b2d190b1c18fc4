"""The outcome of `check` as JUnit XML, which CI services show."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from invsim.core.text import printable
from invsim.files.writing import Outputs
from invsim.runner.analysis.review import Review


@dataclass(frozen=True)
class JunitFile:
    path: Path
    outputs: Outputs

    @classmethod
    def checked(cls, path: Path, inputs: Sequence[Path]) -> "JunitFile":
        """Refuse, before any case runs, a file that may not be written."""
        outputs = Outputs(path.parent, f"check {path.name}", inputs)
        outputs.check([path])
        return cls(path, outputs)

    def write(self, reviews: Sequence[Review]) -> list[str]:
        """Write a test case for each review, and return any notes."""
        root, add = ElementTree.Element("testsuites"), ElementTree.SubElement
        failures = sum(bool(review.problems) for review in reviews)
        counts = {"tests": str(len(reviews)), "failures": str(failures), "errors": "0"}
        suite = add(root, "testsuite", counts, name="invsim check")
        for review in reviews:
            name, seconds = printable(review.name), f"{review.seconds:.3f}"
            case = add(suite, "testcase", classname="invsim", name=name, time=seconds)
            if review.problems:
                failure = add(case, "failure", message=printable(review.problems[0]))
                details = ["", "One by one:", *review.details] if review.details else []
                failure.text = printable("\n".join([*review.problems, *details]))
            if review.remarks:
                add(case, "system-out").text = printable("\n".join(review.remarks))
        ElementTree.indent(root)
        content = ElementTree.tostring(root, "utf-8", xml_declaration=True)
        return self.outputs.write({self.path: content + b"\n"})
