// Builds the projects in the given folders, each into the same path under dist/.
import { buildProject } from '../src/build-project.js';
import { recordBuild } from '../src/record-build.js';

const projects = process.argv.slice(2);
if (projects.length === 0) throw new Error('Name the folder of a project, such as apps/api.');
for (const project of projects) {
  await recordBuild(project, (directory) => buildProject(project, directory));
}
