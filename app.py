"""The CRR dashboard. Start it with ``crr app`` or ``streamlit run app.py``."""

import streamlit as st

from crr_core import CRRError
from pages.widgets import look, text
from pages.widgets.navigation import navigation
from pages.widgets.session import start
from pages.widgets.sidebar import sidebar

st.set_page_config(page_title="CRR", page_icon=look.ICON, layout="wide")
page = navigation()
look.install()
sidebar(start())
try:
    page.run()
except CRRError as error:
    text.error(str(error))
