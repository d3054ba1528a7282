for (const menu of [...document.querySelectorAll("nav")]) {
  menu.title = `${count("nav a")} pages`;
}
