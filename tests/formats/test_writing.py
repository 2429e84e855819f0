"""Graphs and solutions on their way out, and back."""

import io
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ddsolve
from ddsolve import Graph, InputError, parse_graph

LABELS = st.recursive(
    st.text(' "\\,a1#[\n\u00e9\u00a0\u2028\ufeff', max_size=4)
    | st.integers()
    | st.floats(allow_nan=False, allow_infinity=False),
    lambda inner: st.tuples(inner, inner),
    max_leaves=3,
)


@st.composite
def graphs(draw, weights):
    labels = draw(st.lists(LABELS, max_size=6, unique=True))
    ends = st.sampled_from(labels) if labels else st.nothing()
    edges = draw(st.lists(st.tuples(ends, ends), max_size=12)) if labels else []
    each = st.lists(weights, min_size=max(len(labels), 1), max_size=max(len(labels), 1))
    return Graph(edges, labels, draw(st.none() | each) if labels else None)


def numbered(graph):
    index = {label: i for i, label in enumerate(graph.labels)}
    weights = None if graph.weights is None else graph.weights.tolist()
    return graph.vertex_count, [(index[u], index[v]) for u, v in graph.edges()], weights


def rewritten(graph, name):
    file = io.BytesIO()
    ddsolve.write_graph(graph, file, format=name)
    return parse_graph(file.getvalue())


@settings(max_examples=30)
@given(graphs(st.integers(-(2**62), 2**62) | st.floats(-1e30, 1e30)))
def test_dimacs_json_and_the_stored_form_keep_the_graph(graph):
    assert numbered(rewritten(graph, "dimacs")) == numbered(graph)
    stored = Graph.from_bytes(graph.to_bytes())
    for copy in (rewritten(graph, "json"), stored):
        assert numbered(copy) == numbered(graph)
        assert repr(list(copy.labels)) == repr(list(graph.labels))
    assert stored.describe() == graph.describe()


@settings(max_examples=30)
@given(graphs(st.integers(0, 100)))
def test_metis_keeps_the_graph(graph):
    assert numbered(rewritten(graph, "metis")) == numbered(graph)


@pytest.mark.parametrize(
    ("name", "expected"), [("g.clq", "dimacs"), ("g.GRAPH.gz", "metis"), ("g.json.xz", "json")]
)
def test_the_suffix_chooses_format_and_compression(tmp_path, name, expected):
    ddsolve.write_graph([(1, 2)], tmp_path / name)
    assert ddsolve.read_graph(tmp_path / name).describe()["format"] == expected
    assert (tmp_path / name).read_bytes().isascii() == (name == "g.clq")


def test_a_refusal_leaves_the_old_file(tmp_path):
    path = tmp_path / "g.graph"
    path.write_text("old")
    with pytest.raises(InputError, match="whole weights"):
        ddsolve.write_graph(Graph([(1, 2)], weights=[0.5, 1]), path)
    assert path.read_text() == "old"


@settings(max_examples=60)
@given(
    st.lists(
        LABELS | st.sampled_from(["1", 1, "#a", "007", " ", "=1+1", "```"]), unique=True, max_size=5
    )
)
def test_a_solution_comes_back(labels):
    file = io.BytesIO()
    ddsolve.write_solution(labels, file)
    assert file.getvalue().count(b"\n") == len(labels)
    file.seek(0)
    assert ddsolve.read_solution(file, Graph(vertices=labels)) == labels


def test_a_solution_is_plain_lines_and_no_formula():
    file = io.BytesIO()
    ddsolve.write_solution([7, "Ann Lee", (0, 1), "=1+1"], file)
    assert file.getvalue() == b'7\nAnn Lee\n[0, 1]\n"\\u003d1+1"\n'
    with pytest.raises(InputError, match="line 3: the graph has no vertex '9'"):
        ddsolve.read_solution(io.BytesIO(b"# note\r\n1\r\n9\r\n"), [(1, 2)])


def test_the_stored_form_of_version_1_stays_readable():
    body = (
        b'{"vertices":3,"labels":1,"weights":"i","format":null,"dropped":[0,0],"warnings":[]}'
        + bytes.fromhex("00000000 02000000" + "0500000000000000" * 3)
    )
    header = b"\x89DDGRAPH\1\0\0\0" + zlib.crc32(body).to_bytes(4, "little")
    graph = parse_graph(header + (83).to_bytes(8, "little") + (1).to_bytes(8, "little") + body)
    assert (graph.edges(), graph.weights.tolist()) == ([(1, 3)], [5, 5, 5])


def test_every_damage_to_the_stored_form_is_noticed():
    data = Graph([("a", "b")], weights=[1, 2]).to_bytes()
    for at in range(len(data)):
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]):
            with pytest.raises(InputError):
                Graph.from_bytes(damaged)


def test_a_label_that_json_would_change_is_refused():
    with pytest.raises(InputError, match="frozenset"):
        Graph(vertices=[frozenset()]).to_bytes()
