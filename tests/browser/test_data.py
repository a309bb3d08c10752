from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.browser.uploads import file, fill, people, pick, status
from tests.data.files import one_list, records, workbook

FRAME = people()


def ends_a_run(sent):
    message = ForwardMsg.FromString(sent)
    finished = message.HasField("script_finished")
    return finished and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY


def test_upload_then_merge_filter_and_bin(visit):
    user = visit("data")
    user.upload(file("victims.csv", FRAME.to_csv(index=False) + "0,0,0,Nowhere,3\n"))
    assert f"{len(FRAME)} people on 3 lists" in status(user)
    assert "taken as the lists: Police, Church and Press" in status(user)
    assert sum(user.figure("overlap")["data"][0]["y"]) == len(FRAME)
    user.unfold("Rows set aside")
    assert "Nowhere" in user.widget("exhibit-rows-1").inner_text()

    user.unfold("Merge lists")
    pick(user, "Lists to merge", "Church", "Press")
    fill(user, "Name of the merged list", "Civil")
    user.click("Merge")
    civil = (FRAME["Church"] | FRAME["Press"]).sum()
    assert f"Civil\t{civil}" in user.widget("exhibit-list-sizes").inner_text()

    user.unfold("Filter records")
    pick(user, "Filter on", "place")
    pick(user, "Values", "North")
    user.click("Keep these")
    pick(user, "Filter on", "age")
    fill(user, "From", 18)
    user.click("Keep these")
    kept = FRAME.query("place == 'North' and age >= 18")
    assert f"{len(kept)} people on 2 lists" in user.sidebar.inner_text()

    user.unfold("Bin a covariate")
    pick(user, "Covariate to bin", "age")
    fill(user, "Start a new group at", "30, 60")
    user.main.get_by_role("button", name="Bin", exact=True).click()
    user.settle()
    assert "age: split at 30, 60" in user.text()
    assert "age" in user.widget("covariates").inner_text()

    user.click("Undo")
    assert f"{len(kept)} people on 3 lists" in status(user)


def test_a_failed_upload_keeps_everything_and_can_be_rescued(visit):
    user = visit("data")
    user.choose("example", "Kosovo, March–June 1999 (counts)")
    user.slide("delta", 3)
    before = user.sidebar.inner_text()
    assert "4,400 people" in before and "0.35" in before

    user.upload(file("photo.png", b"\x89PNG\r\n"))
    assert "photo.png is a picture" in status(user)
    user.upload(typo := file("typo.csv", FRAME.assign(Press=["maybe", *FRAME["Press"][1:]])))
    assert "Column 'Press', row 2 of typo.csv, has 'maybe'" in status(user)
    user.click("Cancel")
    assert user.sidebar.inner_text() == before

    user.upload(typo)
    user.clear("data_lists")
    user.type("data_lists", "in_P*")
    assert f"{(FRAME['Police'] | FRAME['Press']).sum()} people on 2 lists" in status(user)


def test_covariates_are_suggested_and_codes_declared_in_one_step(visit):
    frame = FRAME.assign(
        age=FRAME["age"].mask(FRAME["age"] < 5, 999),
        place=FRAME["place"].mask(FRAME["age"] > 70, "desconocido"),
        id=range(len(FRAME)),
        station=FRAME["place"].where(FRAME["Police"] == 1),
    )
    user = visit("data?data=kosovo")
    user.upload(file("victims.csv", frame))
    user.unfold("Columns not suggested")
    reasons = user.widget("exhibit-left-out").inner_text()
    assert "id\tIt is an id" in reasons and "station\tIt is a consequence of capture" in reasons
    user.click("Use these covariates")
    assert user.widget("data_covariates").inner_text().split()[1:] == ["place", "age"]
    user.click("Declare them unknown")
    shares = user.widget("exhibit-unknown").inner_text()
    assert f"age\t{(FRAME['age'] < 5).sum()}\t" in shares
    assert f"place\t{(FRAME['age'] > 70).sum()}\t" in shares
