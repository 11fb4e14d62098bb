import Sequencer from '@jest/test-sequencer';

// These are short files that start processes or run a whole suite.
const SLOW = /(apps.\w+.test|tools.(docs|drill|deployment)|tests.testing|races)\W/;

/** Starts the slow files first, so that no worker idles at the end. Jest would go by their size. */
export default class extends Sequencer {
  /**
   * @override
   * @param {Parameters<Sequencer['sort']>[0]} tests
   */
  async sort(tests) {
    const sorted = await super.sort(tests);
    return sorted.toSorted((a, b) => Number(SLOW.test(b.path)) - Number(SLOW.test(a.path)));
  }
}
