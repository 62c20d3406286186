from email.header import decode_header, make_header
from email.message import EmailMessage
from email.policy import SMTP

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reporter.definition.report import EmailSettings
from reporter.outputs.headers import address
from tests.support import message_of

SENDER = "stability@bank.example"


def written(name):
    message = EmailMessage(SMTP)
    address(message, EmailSettings(sender=SENDER, sender_name=name), [])
    return message.as_bytes()


@pytest.mark.parametrize(
    "name",
    [
        "",
        "Financial Stability Department, Research and Economic Programming Division, Central Bank, Kingston",
        "Département de la stabilité financière, Direction générale des études, Banque centrale, Dakar",
        'The "Stability" desk <other@else.example>; Research\\Statistics, (all) of it, at the Central Bank',
    ],
)
def test_a_long_name_with_commas_is_one_sender(name):
    (sender,) = message_of(written(name))["From"].addresses
    assert (sender.display_name, sender.addr_spec) == (name, SENDER)


def test_a_name_in_another_script_is_split_into_encoded_words_of_legal_length():
    name = "Департамент финансовой стабильности, Управление исследований, Национальный банк"
    header = written(name).decode("ascii")
    assert max(map(len, header.splitlines())) <= 76
    assert str(make_header(decode_header(header))) == f"From: {name} <{SENDER}>"


@given(st.lists(st.text('ab,;:"\\<>@()=?é', min_size=1, max_size=30), min_size=1, max_size=12))
def test_no_name_changes_the_address(words):
    assert [each.addr_spec for each in message_of(written(" ".join(words)))["From"].addresses] == [SENDER]
