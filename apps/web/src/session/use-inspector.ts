import type { DeskFacts } from '../api/shapes.js';
import { useData } from '../api/use-data.js';
import { useRole } from './user.js';

/** Whether the desk serves the inspector, and the user may open it. */
export function useInspector(): boolean {
  const desk = useData<DeskFacts>('/desk');
  return useRole('admin') && desk.data?.inspector === true;
}
