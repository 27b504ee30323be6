#include <mpi.h>

#include <algorithm>
#include <cstdio>

#include "cli/program.hpp"

namespace {

// MPI counts are ints, so a message travels in pieces, of which only the last is short.
constexpr std::size_t piece_bytes = std::size_t{1} << 30;

void send_bytes(int rank, std::string_view bytes) {
  for (std::size_t size = piece_bytes; size == piece_bytes; bytes.remove_prefix(size)) {
    size = std::min(bytes.size(), piece_bytes);
    MPI_Send(bytes.data(), static_cast<int>(size), MPI_BYTE, rank, 0, MPI_COMM_WORLD);
  }
}

std::string receive_bytes(int rank) {
  std::string bytes;
  for (int size = piece_bytes; size == piece_bytes;) {
    MPI_Status status;
    MPI_Probe(rank, 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_BYTE, &size);
    const std::size_t held = bytes.size();
    bytes.resize(held + static_cast<std::size_t>(size));
    MPI_Recv(bytes.data() + held, size, MPI_BYTE, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
  return bytes;
}

}  // namespace

// MPI's default error handler ends the job, so no call's result needs checking.
int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
  if (provided < MPI_THREAD_SERIALIZED) {
    std::fputs("transnn-mpi needs an MPI library with MPI_THREAD_SERIALIZED\n", stderr);
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  transnn::program::prepare_process();
  transnn::Ranks ranks{.send = send_bytes, .receive = receive_bytes};
  MPI_Comm_rank(MPI_COMM_WORLD, &ranks.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks.size);
  const int status = transnn::program::run_program(
      {argv, argv + argc}, ranks, [](int failure) { MPI_Abort(MPI_COMM_WORLD, failure); });
  // mpirun ends every rank when one exits with an error, so none may leave before the first spoke.
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
  return status;
}
