// Times CHOLMOD's supernodal Cholesky (Debian: libsuitesparse-dev) on a matrix from cholmod.ts.
// It is a program of its own, for comparison only; twoscale does not link CHOLMOD.
//
// usage: cholmod MATRIX REPEATS
// Prints seconds for ordering, factorization (the median) and six solves; flops; and x[last].

#include <suitesparse/cholmod.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

namespace {

template <class Work>
double seconds(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

template <class T>
void read(std::ifstream& file, void* to, std::streamsize count) {
  file.read(static_cast<char*>(to), count * static_cast<std::streamsize>(sizeof(T)));
}

}  // namespace

int main(int /*count*/, char** arguments) {
  cholmod_common common;
  cholmod_start(&common);
  common.supernodal = CHOLMOD_SUPERNODAL;
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_METIS;

  std::ifstream file(arguments[1], std::ios::binary);
  int size = 0;
  int entries = 0;
  read<int>(file, &size, 1);
  read<int>(file, &entries, 1);
  cholmod_sparse* matrix =
      cholmod_allocate_sparse(size, size, entries, 1, 1, -1, CHOLMOD_REAL, &common);
  read<int>(file, matrix->p, size + 1);
  read<int>(file, matrix->i, entries);
  read<double>(file, matrix->x, entries);

  cholmod_factor* factor = nullptr;
  const double ordering = seconds([&] { factor = cholmod_analyze(matrix, &common); });
  std::vector<double> times(std::stoi(arguments[2]));
  for (double& time : times) time = seconds([&] { cholmod_factorize(matrix, factor, &common); });
  std::sort(times.begin(), times.end());
  cholmod_dense* loads = cholmod_ones(size, 6, CHOLMOD_REAL, &common);
  cholmod_dense* x = nullptr;
  const double solves = seconds([&] { x = cholmod_solve(CHOLMOD_A, factor, loads, &common); });

  std::cout.precision(17);
  std::cout << ordering << ' ' << times[times.size() / 2] << ' ' << solves << ' ' << common.fl
            << ' ' << static_cast<double*>(x->x)[size - 1] << '\n';
  return common.status;
}
