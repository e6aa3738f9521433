import json

from tools.record_interface import RECORDS, interface


def test_every_released_flag_key_and_name_is_still_there():
    now, records = interface(), sorted(RECORDS.glob("*.json"))
    assert records
    for record in records:
        for kind, names in json.loads(record.read_text()).items():
            assert sorted(set(names) - set(now[kind])) == [], record.name
