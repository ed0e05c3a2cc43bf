import pytest

from tests.frozen.corpus import RECORDED_ON


@pytest.fixture(autouse=True)
def on_the_day_of_the_records(time_machine):
    time_machine.move_to(RECORDED_ON)
