/** The `ftl` key of a scenario, from a scheme's name or the path of a module. */
export function ftlNamed(name: string): { scheme: string } | { module: string } {
  return /[./\\]/.test(name) ? { module: name } : { scheme: name };
}
