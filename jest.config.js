// All tests as one Jest project, so that each file is compiled once and not once for each project.
export default { preset: './jest.preset.js', roots: ['apps', 'libs', 'tools'] };
