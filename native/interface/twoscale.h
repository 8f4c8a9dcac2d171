/* The core's flat C interface, which the addon and the WASM module both expose.
 *
 * There is one way in: twoscale_call runs a numbered function on a list of arguments. The core
 * checks their types, lengths and indices itself, so a binding has nothing to get wrong. */

#pragma once

#include <stdint.h> /* NOLINT(modernize-deprecated-headers): this header is C */

#ifdef __cplusplus
extern "C" {
#endif

/* Objects and threads. Contexts share nothing; each is for one thread at a time. */
struct TwoscaleContext;

/* `kind` is 'n' for a number or a handle, or the type of an array: 'd' double, 'f' float,
 * 'i' int32, 'b' uint8. */
struct TwoscaleArgument {
  double number;
  void* data;
  uint32_t length;
  uint32_t kind;
};

struct TwoscaleContext* twoscale_open(int threads);
void twoscale_close(struct TwoscaleContext* context);

/* One line for each function, in the order of their numbers: its name, a space, and the kind of
 * each argument, in upper case for an array that is written. */
const char* twoscale_functions(void);

/* Returns the function's number or handle, or 0. A broken precondition goes to twoscale::fail. */
double twoscale_call(struct TwoscaleContext* context, int function,
                     const struct TwoscaleArgument* arguments, int count);

#ifdef __cplusplus
}
#endif
