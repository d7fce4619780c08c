from mixchoice.study.panel import Attribute
from tests.studies import make_study

ADD = "Ask what has too little or too much"


def test_up_to_six_attributes_are_typed_in_the_users_words(editor):
    driver = editor(make_study().spec, "panel")
    driver.page.extras.set_open(True)
    for _ in range(6):
        driver.click(ADD)
    assert not driver[ADD].isEnabled()
    driver.type({"Attribute 1": "Heat", "Attribute 2": "heat"})
    assert "also the name of another attribute" in driver.messages()[0]
    driver.type({"Attribute 2": "Juiciness", "Attribute 2: words for too little": "too dry"})
    driver.click("Remove attribute 1")
    assert driver.finish().panel.attributes == (Attribute(name="Juiciness", low="too dry"),)


def test_only_a_study_of_several_days_is_asked_whether_the_tasters_return(editor):
    driver = editor(make_study(lab={"products_per_day": 8}).spec, "panel")
    assert not driver.page.kitchen.returning.isVisible()
    driver.page.kitchen.questions["rounds"].field.setText("3")
    assert driver.settle().click("The same tasters every day").finish().panel.returning
