// Saves a figure as SVG or PNG in the browser, on white whatever the page's theme.
// A button keyed "svg--NAME" or "png--NAME" belongs to the chart inside "exhibit-NAME".
if (!window.crrImages) {
  window.crrImages = true;
  document.addEventListener("click", (event) => {
    const holder = event.target.closest("button")?.closest(".stElementContainer");
    const match = holder?.className.match(/st-key-(svg|png)--(\S+)/);
    const chart = match && document.querySelector(`.st-key-exhibit-${match[2]} .js-plotly-plot`);
    if (!chart) return;
    const axis = { gridcolor: "#e4e6ea" };
    const layout = {
      ...chart.layout,
      template: { layout: { xaxis: axis, yaxis: axis } },
      font: { color: "#222", family: "Helvetica, Arial, sans-serif", size: chart.layout.font?.size },
      paper_bgcolor: "white",
      plot_bgcolor: "white",
    };
    window.Plotly.downloadImage(
      { data: chart.data, layout },
      {
        format: match[1],
        filename: `crr-${match[2]}`,
        width: Math.max(chart.clientWidth, 800),
        height: chart.clientHeight,
        scale: match[1] === "png" ? 2 : 1,
      },
    );
  });
}
