import { useDesk } from './desk.js';
import { describeCorrections } from './routes/corrections.js';
import { describeFinding } from './routes/finding.js';
import { describeHosting } from './routes/hosting.js';
import { describeOrders } from './routes/orders.js';
import { describeRefusals } from './routes/refusals.js';
import { describeRepeats } from './routes/repeats.js';
import { describeRoles } from './routes/roles.js';
import { describeSignIn } from './routes/sign-in.js';
import { describeText } from './routes/text.js';

// One server for all, since to start one costs more than the tests do.
const desk = useDesk({ DESK_PROXIES: '1' });

describeFinding(desk);
describeOrders(desk);
describeCorrections(desk);
describeRepeats(desk);
describeRefusals(desk);
describeText(desk);
describeRoles(desk);
describeSignIn(desk);
describeHosting(desk);
