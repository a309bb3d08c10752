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
    user.choose("data_lists", "Police")
    assert "Still in use: Kosovo" in status(user)
    user.choose("data_lists", "Church")
    assert f"{(FRAME['Police'] | FRAME['Church']).sum()} people on 2 lists" in status(user)

    user.upload(
        file(
            "colons.txt",
            FRAME.to_csv(index=False, sep="|").encode() + b"1|1|1|\xe9|\xc3\xa9\xc3\xa9\xc3\xa9",
        )
    )
    assert "not valid utf-8" in status(user)
    user.choose("data_encoding", "Western (Windows-1252)")
    assert f"{len(FRAME) + 1} people on 3 lists" in status(user)


def test_a_click_before_the_page_catches_up_leaves_the_new_columns_alone(visit):
    user, delayed = visit("data", own_tab=True), []

    def relay(channel):
        server = channel.connect_to_server()
        server.on_message(lambda sent: delayed.append(sent) if delayed else channel.send(sent))

    user.page.route_web_socket("**/_stcore/stream", relay)
    user.page.reload()
    user.widget("exhibit-list-sizes").wait_for()
    user.settle()
    user.widget("example").locator("input").click()
    delayed.append(b"")
    user.page.get_by_role("option", name="Kosovo").click()
    user.wait_until(lambda: any(map(ends_a_run, delayed)))
    assert any(b"On this list only" in sent for sent in delayed)
    # The server has drawn the new data, and the browser still shows the old. A busy browser skips
    # that drawing for the next one, so it must lose nothing by never seeing it.
    delayed.clear()
    user.widget("more_settings").locator("summary").click()
    user.widget("seed").wait_for()
    user.settle()
    assert "4,400 people on 4 lists" in status(user) and "not read yet" not in status(user)
    assert user.widget("subset").inner_text().split()[-2:] == ["EXH", "OSCE"]
    user.type("seed", 1)
    assert "4,400 people on 4 lists" in status(user)
    assert user.widget("subset").inner_text().split()[-2:] == ["EXH", "OSCE"]
    assert not user.sidebar.get_by_role("alert").count()


def test_doubtful_guesses_wait_and_lists_can_arrive_one_by_one(visit):
    user = visit("data")
    user.upload(file("table.csv", "A,B,val\n1,0,50\n0,1,40\n1,1,20\n"))
    assert "please confirm" in status(user) and "Still in use: Synthetic" in status(user)
    user.click("That is right")
    assert "110 people on 2 lists" in status(user) and "guess" not in status(user)

    user.upload(file("Police.csv", "id\n007\n8\n9\n"))
    user.upload(file("Church.csv", "id\n7\n8\n"), box=-1)
    assert "4 people on 2 lists" in status(user)
    assert "leading zeros" in user.widget("data_status").text_content()

    user.upload(file("long.csv", "who,seen by\np,A\np,B\nq,A\nr,B\n"))
    user.choose("data_layout", "A row for each person and list")
    user.choose("data_source", "seen by")
    assert "3 people on 2 lists" in status(user)


def test_sheets_histories_and_many_small_lists(visit):
    user, frame = visit("data"), records()
    user.upload(file("years.xlsx", workbook(Early=frame[:90], Late=frame[90:])))
    assert "160 people on 3 lists" in status(user) and "added up" in status(user)
    user.choose("data_role", "One of them is the data")
    user.choose("data_sheet", "Late")
    assert "70 people on 3 lists" in user.sidebar.inner_text()
    user.upload(file("lists.xlsx", workbook(**{name: one_list(frame, name) for name in "ABC"})))
    assert "160 people on 3 lists" in status(user) and "joined on id" in status(user)

    user.upload(file("histories.csv", "history,count\n01,40\n10,50\n11,20\n"))
    user.type("data_names", "Police, Church")
    assert "Police\t70" in user.widget("exhibit-list-sizes").inner_text()

    tiny = {f"NGO {at}": (FRAME.reset_index().index // 3 == at) * 1 for at in range(30)}
    user.upload(file("many.csv", FRAME.assign(**tiny)))
    assert f"{len(FRAME)} people on 33 lists" in status(user)
    user.unfold("Merge lists")
    fill(user, "Select every list with fewer people than", 10)
    user.click("Merge")
    assert "Merged\t90" in user.widget("exhibit-list-sizes").inner_text()


def test_the_public_peru_file_opens_with_the_papers_analyses(visit, peru_folder):
    user = visit("data")
    user.click("Get the Peru records")
    assert "raw_peru_and_geoball.Rdata" in user.page.get_by_test_id("stPopoverBody").inner_text()
    user.page.keyboard.press("Escape")
    user.upload(peru_folder / "raw_peru_and_geoball.Rdata")
    assert "24,692 people on 7 lists" in status(user) and "ε = 0.02 (in use)" in status(user)
    assert user.widget("covariates").inner_text().split()[1:] == [
        "sex",
        "age",
        "dept_lon",
        "dept_lat",
    ]
    user.click("CVR, DP and ODH together")
    assert "24,692 people on 3 lists" in status(user) and "ε = 0.04 (in use)" in status(user)
    assert "ODH\t6,552" in user.widget("exhibit-list-sizes").inner_text()


def test_close_readings_are_shown_side_by_side(visit):
    user = visit("data?data=kosovo")
    user.upload(file("two.csv", "Police,Church,Both\n78,60,17\n"))
    cards = [user.widget(f"reading-{at}") for at in (0, 1)]
    assert "155 people" in cards[0].inner_text() and "121 people" in cards[1].inner_text()
    assert cards[0].bounding_box()["y"] == cards[1].bounding_box()["y"]
    user.widget("choose-reading-1").get_by_role("button").click()
    user.settle()
    assert "121 people on 2 lists" in status(user)

    user.upload(*(file(f"r{at}.csv", FRAME.assign(age=FRAME["age"] + at)) for at in (1, 2)))
    assert "look like replicates" in status(user) and "--" not in status(user)
    user.click("Read it this way")
    assert "2 replicates were read" in status(user)


def test_a_word_and_a_pattern_name_the_lists(visit):
    user, lists = visit("data?data=kosovo"), ["Police", "Church", "Press"]
    coded = FRAME.assign(**{f"in_{name}": FRAME[name] + 7 for name in lists}).drop(columns=lists)
    user.upload(file("coded.csv", coded))
    assert "not read yet" in status(user)
    user.type("data_listed", 8)
    assert f"{len(FRAME)} people on 3 lists" in status(user)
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
