"""Files, sums, dates and terms, as people write them and as nobody should."""

import json
import re
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from claimclock.basics.dates import parse_when
from claimclock.basics.errors import BadInput, Invalid, TooLarge
from claimclock.basics.files import MOST_BYTES, MOST_DEPTH, MOST_VALUES, decode, parse, read_file
from claimclock.basics.numbers import parse_money, parse_percent, parse_rate
from claimclock.law.terms import parse_term
from claimclock.money.policy import parse_daily_percent
from claimclock.states.case import Case, read_case
from claimclock.states.claim import run_case
from claimclock.states.refusals import Refused
from tests.domain.sample import LAW, LIBRARY, ROOT, moscow

EXAMPLE = ROOT / "examples/household-water.yaml"
TEXT = EXAMPLE.read_text(encoding="utf-8")


def pieces(*parts):
    return st.lists(st.sampled_from(parts) | st.text(max_size=2), max_size=10).map("".join)


scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.text()
written = pieces(
    *[
        "0",
        "1",
        "12",
        "31",
        "000",
        "2025",
        "9999",
        ".",
        ",",
        "-",
        "+",
        "/",
        ":",
        "T",
        "Z",
        "e",
        "e99",
        "%",
        "₽",
        "٣",
        "²",
        "pm",
        "мая",
        "days",
        "часа",
    ],
    *(" ", "\u00a0", "2025-03-03", "2025-03-03T23:59", " working days", "% a day"),
)


@pytest.mark.parametrize(
    "spelling",
    [
        "184300.5",
        "184 300,50",
        "184\u00a0300,50 ₽",
        "184,300.50",
        "184.300,50 руб.",
        "184 300 руб. 50 коп.",
        "184300-50",
        "184,3005 тыс. руб.",
    ],
)
def test_a_sum_is_read_exactly_in_any_usual_spelling(spelling):
    assert parse_money(spelling) == Decimal("184300.50")


@pytest.mark.parametrize(
    "spelling",
    [
        "1.500",
        "1,500",
        "10.005",
        "-1",
        "NaN",
        "1e20",
        "12 34",
        "",
        True,
        "1,500 млн",
        "100-200",
        "412\n500",
        "0,000001 тыс.",
    ],
)
def test_a_doubtful_sum_is_refused(spelling):
    with pytest.raises(Invalid):
        parse_money(spelling)


@pytest.mark.parametrize("spelling", ["2025-04-18", "18.04.2025", "18.04.25", "18 апреля 2025 г.", "April 18, 2025"])
def test_a_date_is_read_in_any_usual_spelling(spelling):
    assert parse_when(spelling) == date(2025, 4, 18)


def test_a_date_with_slashes_is_never_guessed():
    with pytest.raises(Invalid, match="ambiguous"):
        parse_when("03/05/2025")
    assert parse_when("03/05/2025", "mdy") == date(2025, 3, 5)


@pytest.mark.parametrize(
    ("spelling", "term"),
    [("10 р.д.", "10 working days"), ("3 суток", "3 days"), ("24 рабочих часа", "24 working hours")],
)
def test_a_term_may_be_written_in_russian(spelling, term):
    assert str(parse_term(spelling)) == term


@pytest.mark.parametrize(
    ("parser", "head", "tail"),
    [
        (parse_money, "1", "000"),
        (parse_percent, "1", "x"),
        (parse_when, "18.04.2025", "18:00x"),
        (parse_term, "24 hours", "x"),
        (parse_daily_percent, "1%", "a year"),
    ],
)
def test_the_tail_of_a_padded_value_is_never_dropped(parser, head, tail):
    with pytest.raises(Invalid):
        parser(f"{head}{' ' * 100}{tail}x")


@given(written | scalars)
def test_a_parser_gives_a_value_in_range_or_says_why_not(value):
    for parser, holds in (
        (parse_money, lambda got: got >= 0 and got.as_tuple().exponent == -2),
        (parse_percent, lambda got: 0 <= got <= 100),
        (parse_daily_percent, lambda got: 0 < got <= 100),
        (parse_rate, lambda got: got > 0),
        (parse_when, lambda got: parse_when(got.isoformat()) == got),
        (parse_term, lambda got: parse_term(str(got)) == got),
    ):
        try:
            got = parser(value)
        except Invalid as error:
            assert all(error.cause.both().values())
        else:
            assert holds(got)


@given(
    st.binary()
    | pieces(*"{}[]:,-?\"'\n\t #|>", "&a ", "*a", "<<: ", "---\n", "!!set ", "a: ", "\\ud800").map(str.encode)
)
def test_any_bytes_give_plain_data_or_a_one_line_error(content):
    try:
        data = parse(decode(content))
    except BadInput as error:
        assert "\n" not in str(error)
    else:
        assert json.loads(json.dumps(data)) == data


@given(
    st.data(),
    st.recursive(written | scalars, lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner), max_leaves=3),
)
def test_any_value_in_any_field_is_taken_or_refused(data, value):
    case = parse(TEXT)
    holder = data.draw(st.sampled_from([case, case["policy"], case["claim"], *case["steps"]]))
    holder[data.draw(st.sampled_from([*holder, "timezone", "terms", "region", "items"]))] = value
    with suppress(BadInput, Refused):
        read = Case.read(case)
        claim = run_case(read, LIBRARY.get(read.policy.rulebook), LAW, moscow("2025-06-02T12:00"))
        assert len(claim.entries) == len(read.steps or ())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    (path := tmp_path / "case.yaml").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert read_case(path) == read_case(EXAMPLE)


@pytest.mark.parametrize("encoding", ["cp866", "koi8-r"])
def test_another_code_page_must_be_named(tmp_path, encoding):
    (path := tmp_path / "case.yaml").write_bytes(TEXT.encode(encoding))
    with pytest.raises(BadInput, match="--encoding"):
        read_case(path)
    assert read_case(path, encoding) == read_case(EXAMPLE)


def test_a_file_may_reach_the_size_limit_but_not_pass_it(tmp_path):
    (path := tmp_path / "case.yaml").write_bytes(b"a" * MOST_BYTES)
    assert len(read_file(path)) == MOST_BYTES
    path.write_bytes(b"a" * (MOST_BYTES + 1))
    with pytest.raises(TooLarge, match="1 MiB"):
        read_file(path)


@pytest.mark.parametrize("depth", [MOST_DEPTH + 2, 100_000])
@pytest.mark.parametrize("prefix", ["", "a: "], ids=["json", "yaml"])
def test_deep_nesting_is_refused(prefix, depth):
    with pytest.raises(TooLarge, match="nested"):
        parse(prefix + "[" * depth + "]" * depth)


def test_aliases_count_at_their_full_size():
    levels = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 10)}]" for n in range(1, 9)]
    with pytest.raises(TooLarge, match="aliases"):
        parse("\n".join(["k0: &k0 x", *levels]))


def test_json_has_the_same_limit_on_values():
    with pytest.raises(TooLarge, match="values"):
        parse(json.dumps([0] * (MOST_VALUES + 1)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: 1\na: 2", "given twice"),
        ('{"a": 1, "a": 2}', "given twice"),
        ("a: &a [*a]", "unknown alias"),
        ("a: 1\n---\na: 2", "more than one"),
        ("# nothing", "is empty"),
        ("a:\n\tb: 1", "line 2: indented with a tab"),
        ("a:\n  b:\u00a01\n  c: 2", "no-break space"),
        ("```yaml\na: 1\n```", "remove the lines"),
        ("a: 1\n b: [", "line 2"),
    ],
)
def test_a_malformed_file_says_why(text, cause):
    with pytest.raises(BadInput, match=cause):
        parse(text)


def test_a_number_stays_as_it_was_written():
    assert parse("clause: 4.10\nnumber: 007") == parse('{"clause": 4.10, "number": "007"}')
    assert parse("[9007199254740993.01]") == ["9007199254740993.01"]
    assert parse_when("18.04.2025 18:00 +05") == datetime.fromisoformat("2025-04-18T18:00+05:00")


def test_a_changed_model_is_what_pydantic_would_copy():
    policy, fields = read_case(EXAMPLE).policy, {"number": "X-1", "max_events": 2}
    before = policy.as_json()
    assert policy.changed(fields).__getstate__() == policy.model_copy(update=fields).__getstate__()
    assert policy.as_json() == before


def test_keywords_of_a_case_file_take_any_letter_case(tmp_path):
    shouted = re.sub(r"\b(peril|step|rulebook): ([\w-]+)", lambda found: f"{found[1]}: ' {found[2].upper()} '", TEXT)
    (tmp_path / "case.yaml").write_text(shouted, encoding="utf-8")
    assert "' WATER '" in shouted and read_case(tmp_path / "case.yaml") == read_case(EXAMPLE)
