"""The package's checker and examples/second_checker.py give the same answer on every file."""

import ast
import gzip
import importlib
import json
import re
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from random import Random

import mpmath
import pytest
from agreement import (
    RELATIONS,
    ROOT,
    SCRIPT,
    STATUSES,
    agreed,
    answers_to_edits,
    first_answer,
    pieces_of,
    second,
)
from trusted.documents import (
    SQRT2,
    VALID,
    document,
    formula,
    function,
    gram,
    matrix,
    point,
    pointwise,
    proof,
    roots,
    squares,
)
from trusted.forgeries import FORGERIES

cyclotomic, expressions, version1 = (
    importlib.import_module(f"independent.{name}")
    for name in ("cyclotomic", "expressions", "version1")
)
TEXT = json.dumps(VALID["squares"])


def certificates_in(folder):
    return sorted([*folder.rglob("*.cert.json"), *folder.rglob("*.cert.json.gz")])


def data_of(path):
    content = path.read_bytes()
    return json.loads(gzip.decompress(content) if path.suffix == ".gz" else content)


ARCHIVE = certificates_in(ROOT / "certificates")
FILES = {
    path.relative_to(ROOT).as_posix(): path
    for path in ARCHIVE + certificates_in(ROOT / "tests" / "frozen")
}
SMALL = VALID | {
    name: data for name, path in FILES.items() if len(json.dumps(data := data_of(path))) < 3000
}


def run(*arguments):
    # -I and -S leave nothing importable but the standard library.
    command = [sys.executable, "-I", "-S", SCRIPT, *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_archive_has_at_least_15_certificates():
    assert len(ARCHIVE) >= 15


@pytest.mark.parametrize("name", FILES)
def test_both_accept_a_stored_certificate(name):
    assert agreed(FILES[name].read_bytes()) == "valid"


@pytest.mark.parametrize("name", VALID)
def test_both_accept_a_correct_certificate(name):
    assert agreed(VALID[name]) == "valid"


def test_both_accept_the_examples_of_the_specification():
    page = (ROOT / "docs" / "format.md").read_text(encoding="utf-8")
    examples = re.findall(r"```json\n(.*?)```", page, re.S)
    assert {agreed(text.encode()) for text in examples} == {"valid"}


@pytest.mark.parametrize("name", FORGERIES)
def test_both_reject_a_forgery(name):
    assert agreed(FORGERIES[name][1]) == "wrong"


@pytest.mark.parametrize("name", VALID)
def test_both_give_each_claim_the_same_status(name):
    for relation in RELATIONS:
        for right in ["-1", "0", "1", SQRT2, "2", "3"]:
            data = VALID[name] | {"claim": {"relation": relation, "right": right}}
            assert [agreed(data | {"status": status}) for status in STATUSES].count("valid") <= 1


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
)
def test_both_read_every_encoding(encoding):
    content = TEXT.encode(encoding)
    assert agreed(content) == agreed(gzip.compress(content)) == "valid"


DAMAGED = {
    "empty": b"",
    "an array": b"[]",
    "cut short": TEXT[:-1].encode(),
    "two objects": (TEXT * 2).encode(),
    "a repeated key": (TEXT[:-1] + ', "status": "proved"}').encode(),
    "a float": TEXT.replace(": 6", ": 6.0").encode(),
    "NaN": TEXT.replace(": 6", ": NaN").encode(),
    "Latin-1": TEXT.replace('"z"', '"é"').encode("latin-1"),
    "half a surrogate pair": TEXT.replace('"z"]', '"\ud800"]').encode(errors="surrogatepass"),
    "two gzip members": gzip.compress(TEXT.encode()) + gzip.compress(b""),
    "bytes after the gzip member": gzip.compress(TEXT.encode()) + bytes(1),
    "a wrong checksum": gzip.compress(TEXT.encode())[:-8] + bytes(8),
    "gzip twice": gzip.compress(gzip.compress(TEXT.encode())),
}


@pytest.mark.parametrize("name", DAMAGED)
def test_neither_reads_damaged_bytes(name):
    assert agreed(DAMAGED[name]) == "unreadable"


def test_both_allow_the_same_names():
    words = "I pi for in zeta sqrt conj re im abs cos sin eq abs2 exp i Pi x1 1x x\n"
    names = [*map(chr, range(0x470)), *words.split(" "), ""]
    data = (document("bounded", function("0", **{name: 2}), proof=proof("0")) for name in names)
    assert set(map(agreed, data)) == {"valid", "unreadable"}


PIECES = pieces_of(VALID.values())


@pytest.mark.parametrize("name", SMALL)
def test_both_agree_on_random_edits(name):
    answers = answers_to_edits(SMALL[name], PIECES, Random(name), 120 if name in VALID else 50)
    assert answers["wrong"] and answers["unreadable"]


DOMAINS = {"a": 3, "b": 3, "s": "signs", "x": "bits", "z": "circle", "t": "angles"}
DOMAINS["y"] = ("-1", SQRT2)


def random_expression(random, depth):
    q = str(Fraction(random.randint(-6, 6), random.randint(1, 3)))
    if depth == 0:
        wave = [random.choice(["cos", "sin"]), [["t", random.randint(-2, 2)], ["t", 1]], q]
        leaves = [q, ["sqrt", q], ["zeta", random.randint(1, 6)], ["eq", "a", "b"], wave]
        return random.choice(leaves + [["var", name] for name in "absxyz"])
    first, other = (random_expression(random, random.randrange(depth)) for _ in range(2))
    unary = [random.choice(["neg", "conj", "re", "im", "abs2"]), first]
    binary = [random.choice(["add", "mul"]), first, other]
    return random.choice([unary, binary, binary, ["pow", first, random.randint(-2, 3)]])


@pytest.mark.parametrize("seed", range(4))
def test_both_give_a_random_expression_the_same_value(seed):
    random, accepted = Random(seed), 0
    for _ in range(50):
        problem = function([random.choice(["re", "im"]), random_expression(random, 3)], **DOMAINS)
        where = point(
            "0",
            *(random.randrange(order) for order in (3, 3, 2, 2)),
            roots(4, (0, "3/5"), (1, "4/5")),
            {"turn": f"{random.randint(-7, 7)}/7"},
            random.choice(["-1", "1/3", SQRT2]),
        )
        scope = expressions.Scope(problem["variables"])
        try:
            value = version1.value_at(scope, scope.expand(problem["expression"]), where)
        except second.Rejected:
            value = cyclotomic.ZERO
        where["value"] = roots(value.order, *value.terms.items())
        relation = ">" if value.sign() <= 0 else "<="
        if relation == "<=":
            where["value"] = roots(value.order, *(-value).terms.items())
        accepted += agreed(document("refuted", problem, relation, point=where)) == "valid"
    assert accepted >= 35


@pytest.mark.parametrize("seed", range(4))
def test_both_give_a_random_formula_the_same_bounds(seed):
    random, answers = Random(seed), Counter()
    for _ in range(60):
        clauses = [
            [
                random.choice(["hard", "0", "1", "3/2", "2"]),
                random.choices([1, -1, 2, -2], k=random.randint(0, 3)),
            ]
            for _ in range(random.randint(1, 4))
        ]
        width = random.choice([None, 0, 1, 2])
        new = sum(w != "hard" and width is not None and len(set(c)) > width for w, c in clauses)
        named = [j for j in range(len(clauses)) if random.random() < 0.7]
        evidence = proof(
            f"{random.randint(-1, 4)}/2",
            squares([[]], [str(random.randint(0, 1))], matrix("1"), constraint=0),
            multipliers=[{"constraint": j, "terms": [[[], "-20"]]} for j in named],
            remainder=pointwise(*([[index, 1]] for index in range(2 + new))),
            **({} if width is None else {"width": width}),
        )
        answers[agreed(document("bounded", formula(2, *clauses), proof=evidence))] += 1
    assert answers["valid"] >= 10 and answers["wrong"] >= 5


def test_both_check_a_gram_matrix_of_order_100():
    random, indices = Random(0), range(100)
    factor = [[random.randint(-(2**25), 2**25) for _ in indices] for _ in range(20)]
    entries = [[sum(row[a] * row[b] for row in factor) for b in indices] for a in indices]
    edges = [[a + 1, b + 1, str(4 * entries[a][b])] for a in indices for b in range(a)]
    block = gram(
        [[[a, 1]] for a in indices],
        *(matrix(*(" ".join(map(str, row)) for row in rows)) for rows in (entries, factor)),
    )
    # Minus the cut is u* Q u less the sum of Q's entries.
    evidence = proof(str(-sum(map(sum, entries))), block)
    data = document("bounded", {"kind": "cut", "size": 100, "edges": edges}, proof=evidence)
    assert agreed(data) == "valid"


@pytest.mark.parametrize("bits", [64, 128, 1024])
def test_the_second_checker_s_cosines_are_within_their_stated_error(bits):
    with mpmath.workprec(bits + 64):
        for k in range(60):
            exact = mpmath.ldexp(mpmath.cospi(mpmath.mpf(2 * k) / 60), bits)
            assert abs(cyclotomic.scaled_cosine(k, 60, bits) - exact) <= 16 * bits


@pytest.mark.parametrize(("last", "answer"), [(0, "valid"), (1, "wrong")])
def test_both_tell_the_root_of_2_from_its_first_200_digits(last, answer):
    with mpmath.workdps(220):
        close = Fraction(int(mpmath.sqrt(2) * 10**200) + last, 10**200)
    evidence = proof("0", remainder={"rule": "dominated"})
    assert agreed(document("proved", function(SQRT2), ">=", str(close), proof=evidence)) == answer


def test_the_command_prints_a_line_a_file_and_exits_with_the_gravest_status(tmp_path):
    (tmp_path / "a.cert.json.gz").write_bytes(gzip.compress(json.dumps(VALID["cut"]).encode()))
    (tmp_path / "notes.txt").write_text("not a certificate")
    result = run(tmp_path)
    line = f"{tmp_path / 'a.cert.json.gz'}: valid: proved, optimum >= 2, optimum <= 2\n"
    assert (result.returncode, result.stdout, result.stderr) == (0, line, "")
    (tmp_path / "b.cert.json").write_text(json.dumps(FORGERIES["a wrong witness"][1]))
    assert run(tmp_path).returncode == 1
    result = run(tmp_path / "missing.cert.json", tmp_path / "notes.txt", tmp_path)
    answers = [line.split(": ")[1] for line in result.stdout.splitlines()]
    assert (result.returncode, answers) == (2, ["unreadable", "unreadable", "valid", "invalid"])


def test_the_command_does_not_succeed_on_nothing(tmp_path):
    assert run().returncode == run(tmp_path).returncode == 2


def test_the_command_reads_numbers_past_python_s_default_of_4300_digits(tmp_path):
    data = document("bounded", function("9" * 5000), proof=proof("9" * 5000))
    (path := tmp_path / "long.cert.json").write_text(json.dumps(data))
    assert first_answer(path.read_bytes())[0] == "valid" and run(path).returncode == 0


def test_the_second_checker_uses_the_standard_library_and_no_float_or_assert():
    paths = [SCRIPT, *(SCRIPT.parent / "independent").glob("*.py")]
    nodes = [node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))]
    modules = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    modules |= {
        node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level
    }
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names | {"independent"}
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    assert not names & {"float", "complex", "eval", "exec", "__import__"}
    constants = {type(node.value) for node in nodes if isinstance(node, ast.Constant)}
    assert not constants & {float, complex}
    assert not any(isinstance(node, ast.Assert) for node in nodes)
