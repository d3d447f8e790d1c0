"""One module a rule: checked inputs and upstream results in, result tables out."""
