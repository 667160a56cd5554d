// IT++'s TDL_Channel on TDLC300-100, SISO, at 30.72 Msamples/s; prints Msamples per CPU-second.
// No noise is added. IT++ rounds delays to whole samples and merges paths that meet, so `taps` is below 12.
// Both ways make new gains for every sample; "fir" interpolates filtered noise, and is given the long blocks that suit it.
// Build: g++ -O3 -march=native itpp_tdl.cpp -litpp
#include <itpp/itcomm.h>

#include <cstdio>
#include <ctime>

using namespace itpp;

const double rate = 30.72e6;

void measure(const char* name, const vec& delays_ns, const vec& powers_db, double doppler, std::string mode) {
  const int block = mode == "fir" ? 1 << 20 : 4096;
  TDL_Channel channel(Channel_Specification(powers_db, delays_ns * 1e-9), 1 / rate);
  channel.set_norm_doppler(doppler / rate);
  channel.set_correlated_method(mode == "fir" ? FIR : Rice_MEDS);
  cvec sent = randn_c(block), received;
  channel.filter(sent, received);
  long samples = 0;
  double energy = 0, seconds = 0;
  while (seconds < 1.5) {
    std::clock_t start = std::clock();
    channel.filter(sent, received);
    seconds += double(std::clock() - start) / CLOCKS_PER_SEC;
    energy += sum(sqr(received));
    samples += block;
  }
  printf("itpp-%s-%s paths=12 taps=%d power=%.2f msps=%.3f\n", name, mode.c_str(), channel.taps(),
         energy / samples, 1e-6 * samples / seconds);
}

int main() {
  it_disable_warnings();
  for (const char* mode : {"sinusoids", "fir"}) {
    measure("TDLC300", "0 65 70 190 195 200 240 325 520 1045 1510 2595",
            "-6.9 0 -7.7 -2.5 -2.4 -9.9 -8 -6.6 -7.1 -13 -14.2 -16", 100, mode);
  }
}
