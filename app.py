"""The CRR dashboard. Start it with ``crr app`` or ``streamlit run app.py``."""

import streamlit as st

from pages.widgets import look
from pages.widgets.faults import explained
from pages.widgets.navigation import navigation
from pages.widgets.privacy import collected_afterwards, protect
from pages.widgets.session import keep_address, start
from pages.widgets.sidebar import sidebar

st.set_page_config(page_title="CRR", page_icon=look.ICON, layout="wide")
page = navigation()
look.install()
with collected_afterwards(), explained():
    protect()
    with explained():
        sidebar(start())
        keep_address(start())
    reach = start().delta_reach
    page.run()
    if start().delta_reach != reach:
        st.rerun()
