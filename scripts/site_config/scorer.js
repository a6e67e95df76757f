// Sphinx's search ranks any Python name above a heading. Put first the section of the reference
// whose heading is the query, so that the name of a command finds that command.
Scorer.score = ([page, title, , , score]) => {
  const query = (new URLSearchParams(location.search).get("q") ?? "").trim().toLowerCase();
  const named = page === "docs/reference" && title.toLowerCase().endsWith(`> ${query}`);
  return named ? score + 1000 : score;
};
