import { elastic } from './elastic';
import { plastic } from './plastic';

export const lawTypes = [elastic, plastic] as const;
