#include "cli/program.hpp"

int main(int argc, char** argv) {
  transnn::program::prepare_process();
  return transnn::program::run_program({argv, argv + argc});
}
