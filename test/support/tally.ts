/** Ends a run with one plain line of totals, and fails it if a test was skipped without a filter asking for that. */
export default class Tally {
  onInit(vitest) {
    this.filtered = Boolean(vitest.config.testNamePattern);
  }

  onTestRunEnd(modules) {
    const states = modules.flatMap(module =>
      [...module.children.allTests()].map(test => test.result().state),
    );
    const total = state => states.filter(other => other === state).length;
    console.log(`${total('passed')} passed, ${total('failed')} failed, ${total('skipped')} skipped`);
    if (total('skipped') > 0 && !this.filtered) process.exitCode = 1;
  }
}
