const { scenarios } = require('./commonjs/suite/scenarios.js');

test.each(Object.entries(scenarios))('%s', (_name, scenario) => scenario(), 120_000);
