import { creepDamage } from './creep-damage';
import { crystal } from './crystal';
import { elastic } from './elastic';
import { hillCreepDamage } from './hill-creep-damage';
import { microcrack } from './microcrack';
import { ogden } from './ogden';
import { plastic } from './plastic';
import { mooneyRivlin, neoHookean, polynomial } from './polynomial';
import { user } from './user';
import { venu } from './venu';
import { viscoelastic } from './viscoelastic';
import { viscoelasticPlastic } from './viscoelastic-plastic';
import { viscoplasticDamage } from './viscoplastic-damage';

export const lawTypes = [
  elastic,
  plastic,
  viscoelastic,
  viscoelasticPlastic,
  viscoplasticDamage,
  microcrack,
  creepDamage,
  hillCreepDamage,
  crystal,
  venu,
  ogden,
  neoHookean,
  mooneyRivlin,
  polynomial,
  user,
] as const;
