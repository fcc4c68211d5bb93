"""What the pension, refund, reserve and percentile functions refuse, and how they say so."""

import pytest

from xl_actuarial.workbook.recalculating import evaluate

SHORT = "{60,0.01;61,0.01;62,0.01}"
COUPLE = '65,62,5%,"sult","sult"'


@pytest.mark.parametrize(
    ("formula", "code", "words"),
    [
        ('DEFERRED_ANNUITY(30,10,5%,"soa:3534",,,,,"no")', "#NUM!", "needs the rate at age 40"),
        ('DEFERRED_ANNUITY(60,90,5%,"sult",,,,,"no")', "#NUM!", "age 60 plus deferral 90"),
        (f'JOINT_ANNUITY({COUPLE},"last",0.5,,,,,,,,,,60,"sult")', "#VALUE!", "fraction is for two lives"),
        (f'JOINT_INSURANCE({COUPLE},"before",,,,,,,,,60,"sult")', "#VALUE!", "is for two lives"),
        (f'JOINT_ANNUITY({COUPLE},"before")', "#VALUE!", "not offered"),
        ('RETIREMENT_FACTOR(55,165,5%,"sult")', "#NUM!", "normal_age 165"),
        ('RETIREMENT_FACTOR(155,65,5%,"sult")', "#NUM!", "age 155"),
        ('RETIREMENT_FACTOR(15,65,5%,"sult")', "#NUM!", "age 15 is outside"),
        ('RETIREMENT_FACTOR(65,15,5%,"sult")', "#NUM!", "normal_age 15 is outside"),
        ('OPTION_FACTOR(65,5%,"sult","life",0.5)', "#VALUE!", "fraction has no meaning"),
        ('OPTION_FACTOR(65,5%,"sult","last",,62,"sult")', "#VALUE!", "fraction is blank"),
        ('OPTION_FACTOR(65,5%,"sult","popup",0.5,62,"sult",,,,,5)', "#VALUE!", "guarantee 5"),
        ('REFUND_ANNUITY(65,0,"sult","instalment")', "#NUM!", "rate 0 gives a discount factor"),
        ('REFUND_ANNUITY(65,"spot; 1=-0.01; 9=0.04","sult",,5)', "#NUM!", "discount factor"),
        ('REFUND_ANNUITY(65,-5%,"sult","deferral",30)', "#NUM!", "no positive price"),
        ('REFUND_ANNUITY(65,5%,"sult",,80)', "#NUM!", "no positive price"),
        ('REFUND_ANNUITY(65,5%,"sult",,,"continuous")', "#VALUE!", "immediate or due"),
        ('NET_RESERVE(40,1,5%,"sult",1,,,12,,"fpt")', "#NUM!", "over a year of premiums"),
        ('NET_RESERVE(40,1,5%,"sult",,,,,,3.5)', "#NUM!", "write 3.5%"),
        ('NET_RESERVE(40,1,5%,"sult",,,,,,"zillmer")', "#VALUE!", "or an allowance"),
        ('NET_RESERVE(60,1,-90%,"sult")', "#NUM!", "no reliable digits"),
        ('NET_RESERVE(60,2,-90%,"sult",,,,,,"fpt")', "#NUM!", "no reliable digits"),
        ('GROSS_RESERVE(60,1,-90%,"sult",1000)', "#NUM!", "no reliable digits"),
        ('NET_PREMIUM(90,5%,"sult","life","term","life")', "#VALUE!", 'term is blank or "life"'),
        ('GROSS_PREMIUM(40,5%,"sult",1000,1,,,,,,0.3,0.7)', "#NUM!", "take all of the premiums"),
        ('LIFETIME_PERCENTILE(65,1,"sult")', "#NUM!", "chance 1 "),
        ('LIFETIME_PERCENTILE(65,0,"sult")', "#NUM!", "chance 0 "),
        ('LIFETIME_PERCENTILE(65,0.5,"sult",,,"last")', "#VALUE!", "age2 is blank"),
        (f"LIFETIME_PERCENTILE(60,0.5,{SHORT})", "#NUM!", "chance of outliving"),
        (f"ANNUITY_PERCENTILE(60,0.5,5%,{SHORT})", "#NUM!", "chance of outliving"),
        ('ANNUITY_RATE(14,65,"sult",,,,,,,62,"sult")', "#VALUE!", "fraction is blank"),
        ('ANNUITY_RATE(14,65,"sult",,,,,,,62,,0.5)', "#VALUE!", "table2 is blank"),
    ],
)
def test_refused(formula, code, words):
    error = evaluate(f"={formula}")
    assert (error.code, words in error.message) == (code, True), error.message


def test_a_percentile_inside_a_short_table_needs_no_later_rates():
    assert evaluate(f"=LIFETIME_PERCENTILE(60,0.005,{SHORT})") == pytest.approx(0.5)
    assert evaluate(f"=ANNUITY_PERCENTILE(60,0.5,0,{SHORT},3)") == pytest.approx(3)
