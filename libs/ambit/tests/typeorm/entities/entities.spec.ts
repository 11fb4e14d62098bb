import './columns.js';
import './computed.js';
import './subscribers.js';
import './trees.js';
