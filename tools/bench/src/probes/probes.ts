import { serve } from '../setup/serve.js';
import { crowdedUnit } from './crowded-unit.js';
import { scopes } from './scopes.js';
import { stream } from './stream.js';

const probes = { crowdedUnit, scopes, stream };

export type Probes = typeof probes;

serve(probes);
