"""Today's settings follow an edit of their variable."""

from PySide6.QtWidgets import QLineEdit

from mixchoice.editing.form.rows import IngredientRow
from mixchoice_app.stages.describe.wizard.pages.process import ProcessPage
from tests.engine.editing.test_recipe_table import LOAF, loaf, reopened, reviewed


def test_todays_category_follows_its_new_name_after_an_ingredient_is_added(qtbot):
    spec = loaf(LOAF)
    today = spec.reference.replace(recipe={**spec.reference.recipe, "Oven": "Deck"})
    draft = reopened(spec.replace(process_variables=[{"name": "Oven", "categories": ["Deck", "Fan"]}], reference=today))
    draft.ingredients.append(seeds := IngredientRow(key=draft.new_key(), name="Seeds", upper="6"))
    draft.today.values[seeds.key] = "0"
    qtbot.addWidget(page := ProcessPage(draft))
    page.refresh()
    category, shown = (each for each in page.findChildren(QLineEdit) if each.text() == "Deck")
    category.end(False)
    qtbot.keyClicks(category, " oven")
    assert shown.text() == "Deck oven"
    assert reviewed(draft).frame.reference.recipe == {**today.recipe, "Seeds": 0, "Oven": "Deck oven"}
