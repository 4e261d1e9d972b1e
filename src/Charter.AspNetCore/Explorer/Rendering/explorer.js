// The matrix is one stop for the Tab key, and the arrow keys move within it. Without this script each cell is a stop.
const matrix = document.getElementById("matrix");
if (matrix) {
  const rows = [...matrix.querySelectorAll("tbody tr:not(.resource)")].map(row => [...row.querySelectorAll("a")]);
  let current = rows[0][0];
  rows.flat().forEach(cell => cell.tabIndex = cell === current ? 0 : -1);

  matrix.addEventListener("focusin", event => {
    current.tabIndex = -1;
    current = event.target;
    current.tabIndex = 0;
  });

  matrix.addEventListener("keydown", event => {
    const move = {
      ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1],
      PageUp: [-10, 0], PageDown: [10, 0], Home: [0, -Infinity], End: [0, Infinity],
    }[event.key];
    if (!move || event.altKey || event.ctrlKey || event.metaKey) return;

    const near = (list, index) => list[Math.max(0, Math.min(list.length - 1, index))];
    const y = rows.findIndex(row => row.includes(current));
    const next = near(near(rows, y + move[0]), rows[y].indexOf(current) + move[1]);
    next.focus({ preventScroll: true });
    next.scrollIntoView({ block: "nearest", inline: "nearest" });
    event.preventDefault();
  });
}
