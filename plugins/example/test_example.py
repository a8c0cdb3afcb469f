from multiax.testing import check_criterion


def test_the_installed_criterion_keeps_the_contract():
    check_criterion("example")
