/** The papers whose methods twoscale carries. A year is missing where our copy shows none. */
export const papers = {
  nakamura:
    'Nakamura, Yamanaka, Shintaku, Moriguchi and Terada, "Surrogate constitution-based multi-scale analysis method for nonperiodic microstructures"',
  matsubara2014:
    'Matsubara et al. (2014), "De-coupled multi-scale analyses of fiber-reinforced composites by elastic-creep-damage combined model"',
  hamana:
    'Hamana and Terada, on anisotropic viscoelastic laws for multiscale analysis (in Japanese)',
  nishi2016:
    'Nishi, Terada, Kato, Nishiwaki and Izui (2016), "Multiscale topology optimization for composite plates undergoing thermal displacement"',
  nishi2017:
    'Nishi, Terada, Kato, Nishiwaki and Izui (2017), "Two-scale topology optimization for composite plates with in-plane periodicity"',
  terada2013:
    'Terada, Kato, Hirayama, Inugai and Yamamoto (2013), "A method of two-scale analysis with micro-macro decoupling scheme: application to hyperelastic composite materials"',
  terada2014:
    'Terada et al. (2014), "Applicability of micro-macro decoupling scheme to two-scale analysis of fiber-reinforced plastics"',
  barulich2017:
    'Barulich, Godoy and Dardati (2017), "A simple procedure to evaluate Cauchy stress tensor at the macro level based on computational micromechanics under general finite strain states"',
  tikarrouchine2019:
    'Tikarrouchine (2019), "Simulation multi-échelles par EF² de structures composites périodiques en régime viscoélastique-viscoplastique-endommageable avec couplage thermomécanique fort"',
  praud2018:
    'Praud (2018), "Modélisation multi-échelle des composites tissés à matrice thermoplastique, comportement cyclique et dépendance au temps"',
  satouri2023:
    'Satouri (2023), "Modélisation hygro-mécanique non locale de l\'endommagement dans les structures thermoplastiques renforcées en relation avec la microstructure"',
  anagnostou2016:
    'Anagnostou et al. (2016), "Linearization and implementation of VENU model in small strain theory for polyamide 6.6"',
  michel2009:
    'Michel and Suquet (2009), "Nonuniform transformation field analysis: a reduced model for multiscale nonlinear problems in solid mechanics"',
  jung2022:
    'Jung, Kim, Lee, Doghri and Ryu (2022), "Improved incrementally affine method for viscoelastic-viscoplastic composite by utilizing an adaptive scheme"',
  pierard2006: 'Pierard (2006), "Homogenization of elasto-viscoplastic composites"',
  czarnota2015:
    'Czarnota, Kowalczyk-Gajewska, Salahouelhadj, Martiny and Mercier (2015), "Modeling of the cyclic behavior of elastic-viscoplastic composites by the additive tangent Mori-Tanaka approach and validation by finite element calculations"',
  sadowski2017:
    'Sadowski, Kowalczyk-Gajewska and Stupkiewicz (2017), "Spurious softening in the macroscopic response predicted by the additive tangent Mori-Tanaka scheme for elastic-viscoplastic composites"',
  berbenni2015:
    'Berbenni and Capolungo (2015), "A Mori-Tanaka homogenization scheme for non-linear elasto-viscoplastic heterogeneous materials based on translated fields: an affine extension"',
  mareau2015:
    'Mareau and Berbenni (2015), "An affine formulation for the self-consistent modeling of elasto-viscoplastic heterogeneous materials based on the translated field method"',
  berbenni2021:
    'Berbenni (2021), "A time-incremental homogenization method for elasto-viscoplastic particulate composites based on a modified secant formulation"',
  masson2020:
    'Masson, Seck, Fauque and Garajeu (2020), "A modified secant formulation to predict the overall behavior of elasto-viscoplastic particulate composites"',
  /** Values that others published: textbooks, benchmarks and other programs. */
  others: 'Values published by others',
} as const;

export type Paper = keyof typeof papers;
