#include "formats/elements.h"

#include "base/numbers.h"
#include "base/print.h"

static const char symbols[ELEMENT_COUNT][3] = {
    "H",  "He", "Li", "Be", "B",  "C",  "N",  "O",  "F",  "Ne", "Na", "Mg", "Al", "Si", "P",
    "S",  "Cl", "Ar", "K",  "Ca", "Sc", "Ti", "V",  "Cr", "Mn", "Fe", "Co", "Ni", "Cu", "Zn",
    "Ga", "Ge", "As", "Se", "Br", "Kr", "Rb", "Sr", "Y",  "Zr", "Nb", "Mo", "Tc", "Ru", "Rh",
    "Pd", "Ag", "Cd", "In", "Sn", "Sb", "Te", "I",  "Xe", "Cs", "Ba", "La", "Ce", "Pr", "Nd",
    "Pm", "Sm", "Eu", "Gd", "Tb", "Dy", "Ho", "Er", "Tm", "Yb", "Lu", "Hf", "Ta", "W",  "Re",
    "Os", "Ir", "Pt", "Au", "Hg", "Tl", "Pb", "Bi", "Po", "At", "Rn", "Fr", "Ra", "Ac", "Th",
    "Pa", "U",  "Np", "Pu", "Am", "Cm", "Bk", "Cf", "Es", "Fm", "Md", "No", "Lr", "Rf", "Db",
    "Sg", "Bh", "Hs", "Mt", "Ds", "Rg", "Cn", "Nh", "Fl", "Mc", "Lv", "Ts", "Og"};

int element_number(struct span symbol)
{
    for (int k = 0; k < COUNT_OF(symbols); k++)
        if (span_equals(symbol, symbols[k]))
            return k + 1;
    return 0;
}

const char *element_symbol(double charge)
{
    return charge >= 1 && charge <= ELEMENT_COUNT && charge == floor(charge)
               ? symbols[(int)charge - 1]
               : "";
}

const char *element_name_if_mistakable(struct span label)
{
    static const char *const names[] = {
        "HE helium",   "HF hafnium",      "HG mercury",    "HO holmium",     "HS hassium",
        "CA calcium",  "CD cadmium",      "CE cerium",     "CF californium", "CL chlorine",
        "CM curium",   "CN copernicium",  "CO cobalt",     "CR chromium",    "CS caesium",
        "CU copper",   "NA sodium",       "NB niobium",    "ND neodymium",   "NE neon",
        "NH nihonium", "NI nickel",       "NO nobelium",   "NP neptunium",   "OG oganesson",
        "OS osmium",   "PA protactinium", "PB lead",       "PD palladium",   "PM promethium",
        "PO polonium", "PR praseodymium", "PT platinum",   "PU plutonium",   "SB antimony",
        "SC scandium", "SE selenium",     "SG seaborgium", "SI silicon",     "SM samarium",
        "SN tin",      "SR strontium"};
    for (int k = 0; label.length >= 2 && k < COUNT_OF(names); k++)
        if (strncmp(label.start, names[k], 2) == 0)
            return names[k] + 3;
    return NULL;
}

/* Carbon, and then hydrogen if there is carbon; the rest by their symbols. */
static int hill_rank(int element, bool organic)
{
    const char *symbol = symbols[element - 1];
    if (organic && symbol[1] == '\0' && (symbol[0] == 'C' || symbol[0] == 'H'))
        return symbol[0];
    return symbol[0] << 8 | symbol[1];
}

void element_formula(const int counts[ELEMENT_COUNT + 1], char *text, size_t size)
{
    const bool organic = counts[element_number(span_of("C"))] > 0;
    text[0] = '\0';
    for (int last = 0;;) {
        int next = 0;
        for (int k = 1; k <= ELEMENT_COUNT; k++)
            if (counts[k] > 0 && hill_rank(k, organic) > last &&
                (next == 0 || hill_rank(k, organic) < hill_rank(next, organic)))
                next = k;
        if (next == 0)
            return;
        const size_t length = strlen(text); /* a precision of 0 prints nothing for 0 */
        print_into(text + length, size - length, "%s%.0d", symbols[next - 1],
                   counts[next] > 1 ? counts[next] : 0);
        last = hill_rank(next, organic);
    }
}
