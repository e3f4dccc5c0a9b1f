const filters = document.getElementById("filters");

function applyFilters() {
  const verdicts = new FormData(filters).getAll("verdict");
  const words = document.getElementById("search").value.trim().toLowerCase();
  const onlyFailing = document.getElementById("failing").checked;
  const isWanted = ({ verdict, name, ok }) =>
    verdicts.includes(verdict) && name.toLowerCase().includes(words) && !(onlyFailing && ok === "true");
  const sections = [...document.querySelectorAll("section")];
  for (const section of sections) {
    const claims = [...section.children].filter((child) => child.classList.contains("claim"));
    claims.forEach((claim) => (claim.hidden = !isWanted(claim.dataset)));
    const isWhole = claims.every((claim) => !claim.hidden);
    section.querySelectorAll(".declarations").forEach((declarations) => (declarations.hidden = !isWhole));
    section.hidden = claims.every((claim) => claim.hidden);
  }
  document.getElementById("nothing").hidden = sections.length === 0 || sections.some((section) => !section.hidden);
}

// Without scripts the page is whole, and only the filters are missing.
filters.hidden = false;
filters.addEventListener("input", applyFilters);
filters.addEventListener("submit", (event) => event.preventDefault());
applyFilters();
