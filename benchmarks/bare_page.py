"""The slider benchmark's baseline: one slider and a number of small Plotly charts."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

slope = st.slider("Slope", 0.0, 2.0, 0.2, 0.05, key="slope")
x = np.linspace(0, 1, 21)
for number, column in enumerate(st.columns(int(st.query_params["charts"]))):
    figure = go.Figure(go.Scatter(x=x, y=np.exp(slope * x) + number))
    column.plotly_chart(figure, key=f"chart{number}", config={"displayModeBar": False})
