# Turns each row of ../oracles/table.txt into a theorem.
BEGIN {
    print "From Coq Require Import Reals."
    print "From Coquelicot Require Import Coquelicot."
    print "From Interval Require Import Tactic."
    print "From Pumice Require Import Laplacian Oracles Spectrum Partition Comparison Majorant Lehmann Drift."
    print "Open Scope R_scope."
    print "Ltac unfold_all := cbv beta iota zeta delta [hydrogen_level hydrogen_1s hydrogen_2s hydrogen_2p"
    print "  oscillator_level oscillator_0 oscillator_1 harmonic density potential erf radius interval_level"
    print "  block_potential block_resistance block_wall hanging_energy linear_rms chosen_split mean_weight"
    print "  rest_weight kept negative_part resistance in_series interface_energy total fst snd block_mean"
    print "  face_resistance modal_energy plane_rest_bound face_constant legendre_stiffness two_cell_majorant"
    print "  share_of room crowding ritz_bound reserved reserved_potential nucleus_potential nucleus_block]."
}
/^#/ || NF == 0 { next }
{
    call = $1
    for (k = 2; k <= NF - 2; k++)
        call = call " (" $k ")"
    decimals = length($NF) - index($NF, ".")
    tactic = $1 == "potential" ? "integral with (i_prec 70, i_degree 18, i_fuel 200)" : "interval with (i_prec 100)"
    printf "Theorem line_%d : Rabs (%s - (%s)) <= 5 / 10 ^ %d.\n", NR, call, $NF, decimals + 1
    printf "Proof. unfold_all. %s || fail \"table.txt:%d: the value is not within half a unit of its last digit\". Qed.\n", tactic, NR
}
