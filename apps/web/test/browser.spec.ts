import { chromiumPath } from './chromium.js';
import { Desk } from './desk.js';
import { access } from './journeys/access.js';
import { conflicts } from './journeys/conflicts.js';
import { corrections } from './journeys/corrections.js';
import { dailyWork } from './journeys/daily-work.js';
import { finding } from './journeys/finding.js';
import { hostileNames } from './journeys/hostile-names.js';
import { imports } from './journeys/imports.js';
import { inspector } from './journeys/inspector.js';
import { lostAnswers } from './journeys/lost-answers.js';
import { presses } from './journeys/presses.js';
import { sessions } from './journeys/sessions.js';
import { states } from './journeys/states.js';
import { userEdits } from './journeys/user-edits.js';
import { wizard } from './journeys/wizard.js';

const describeInChromium = chromiumPath ? describe : describe.skip;

// One file, since Jest would give each file a desk and a browser of its own.
describeInChromium('the web app in Chromium', () => {
  const desk = new Desk();
  beforeAll(() => desk.start(), 300_000);
  afterAll(() => desk.stop());
  afterEach(async () => expect(await desk.tidy()).toEqual([]));

  describe('access', () => access(desk));
  describe('the wizard', () => wizard(desk));
  describe('two tabs on one order', () => conflicts(desk));
  describe('two admins on one user', () => userEdits(desk));
  describe('a second press', () => presses(desk));
  describe('a lost answer', () => lostAnswers(desk));
  describe('an ended session', () => sessions(desk));
  describe('daily work', () => dailyWork(desk));
  describe('finding things', () => finding(desk));
  describe('putting things right', () => corrections(desk));
  describe('a customer named', () => hostileNames(desk));
  describe('states and screens', () => states(desk));
  describe('the inspector', () => inspector(desk));
  describe('an import', () => imports(desk));
});
