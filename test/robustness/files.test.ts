import { damaged, fileCases } from './file-cases';
import { outcomeOf } from './outcome';
import { seeds } from './random';

it.each(Object.entries(fileCases))(
  '%s, damaged, gives a result or a refusal',
  async (_, { sample, use }) => {
    const whole = await sample();
    expect(await outcomeOf(() => use(Buffer.from(whole)))).toBe('result');
    for (const seed of seeds(20))
      await outcomeOf(() => use(damaged(whole, seed))).catch((error) => {
        throw new Error(`Seed ${seed}: ${error.message}`, { cause: error });
      });
  },
);
