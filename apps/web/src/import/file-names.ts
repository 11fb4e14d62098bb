/** Each file with a name of its own, such as `may (2).csv`, so that a fault says which one it is in. */
export function withNames(files: readonly File[]): [name: string, file: File][] {
  const taken = new Set<string>();
  return files.map((file) => {
    let { name } = file;
    for (let copy = 2; taken.has(name); copy++) {
      name = file.name.replace(/(\.[^.]*)?$/, ` (${copy})$1`);
    }
    taken.add(name);
    return [name, file];
  });
}
