/** How many generated cases to try, where each is costly. */
export const cases = usual => usual * Number(process.env.PKI_MUTANTS ?? 1);
