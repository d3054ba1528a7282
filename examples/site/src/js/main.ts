import { lowest } from "./tides";

const rows = [...document.querySelectorAll<HTMLTableRowElement>("tbody tr")];
lowest(rows, (row) => Number(row.cells[2].textContent))?.classList.add("best");
