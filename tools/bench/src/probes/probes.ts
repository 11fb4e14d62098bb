import { serve } from '../setup/serve.js';
import { crowdedUnit } from './crowded-unit.js';
import { measureExplore } from './explore.js';
import { scopes } from './scopes.js';
import { stream } from './stream.js';

const probes = { crowdedUnit, measureExplore, scopes, stream };

export type Probes = typeof probes;

serve(probes);
