import json

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from invsim.core.errors import InputError
from invsim.runner.configs.yaml_reader import read_document, read_value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e6", 1e6),
        ("1e-3", 0.001),
        ("-.5", -0.5),
        ("−0.5", -0.5),
        ("010", 10),
        ("1_000", 1000),
        ("no", "no"),
        ("12:30", "12:30"),
        ("2024-01-02", "2024-01-02"),
        ("TRUE", True),
        ("null", None),
        ("'3'", "3"),
        ("[1,2,3]", [1, 2, 3]),
        ("[0.5,1.5, 2]", [0.5, 1.5, 2]),
        ("{a: &x {p: 1, q: 2}, b: {q: 3, <<: *x}}", {"a": {"p": 1, "q": 2}, "b": {"p": 1, "q": 3}}),
    ],
)
def test_values(text, value):
    assert read_value(text, "here") == value


BOMB = "a: &a [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"{new}: &{new} [{', '.join(['*' + old] * 9)}]\n"
    for old, new in zip("abcdefgh", "bcdefghi", strict=True)
)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a: 1\nb: 2\na: 3", "line 3: the key 'a' is repeated from line 1"),
        ("a:\n\tb: 1", "line 2: there is a tab"),
        ("a: {sd: 1,5}", "line 1: sd: 1,5 .* decimal comma"),
        ("a: [0,5, 1,5]", "line 1: 0,5 is ambiguous"),
        ("a: [1, 2\nb: 3", "line 2: broken YAML.*starts on line 1"),
        ("a: !!python/object:os.system x", "tag"),
        ("a: &a [*a]", "no finished &a"),
        ("a: 1\n---\nb: 2", "second document"),
        ("a: \x07", "control character"),
        ("a: " + "[" * 30, "limit of 20 levels"),
        ("a: " + "[" * 5000, "limit of 20 levels"),
        (BOMB, "limit of 1,000,000 values"),
    ],
    ids=range(12),
)
def test_faults_name_the_line_and_the_cause(tmp_path, text, words):
    path = tmp_path / "bad.yaml"
    path.write_text(text)
    with pytest.raises(InputError, match=words):
        read_document(path)


words = st.text("abcxyzé μ#:-", min_size=1, max_size=8)
scalars = st.one_of(
    st.integers(-(10**9), 10**9), st.floats(allow_nan=False, allow_infinity=False), words
)
data = st.dictionaries(
    words,
    st.recursive(
        scalars, lambda inner: st.lists(inner) | st.dictionaries(words, inner), max_leaves=8
    ),
    min_size=1,
)


@given(
    data,
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([True, False, None]),
)
def test_any_encoding_line_end_and_style_gives_the_same_data(tmp_path, value, encoding, end, flow):
    text = "# a study\n" + yaml.safe_dump(value, allow_unicode=True, default_flow_style=flow)
    path = tmp_path / "any.yaml"
    path.write_bytes(text.replace("\n", end).encode(encoding))
    assert read_document(path).data == value


@given(data)
def test_json_is_read_as_json(value):
    assert read_value(json.dumps(value), "here") == value


@given(st.text("ab1.,:-[]{}&*!|>'\"#\t\n <%@`?", max_size=30) | st.binary(max_size=30))
def test_any_file_is_read_or_refused(tmp_path, content):
    path = tmp_path / "noise.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    try:
        assert read_document(path).path == path
    except InputError as error:
        assert "noise.yaml" in str(error)
