/** The names of classes, properties and columns whose values diagnostics hide by default. */
export const SECRET_NAMES = /passw|secret|token|session|hash|salt|credential|(api|private)_?key/i;
