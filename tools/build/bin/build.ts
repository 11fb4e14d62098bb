// Builds the projects in the given folders, or all, each into the same path under dist/.
import { allProjects, buildProject } from '../src/build-project.js';
import { recordBuild } from '../src/record-build.js';

const given = process.argv.slice(2);
for (const project of given.length > 0 ? given : allProjects()) {
  await recordBuild(project, (directory) => buildProject(project, directory));
}
