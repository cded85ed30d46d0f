package mesquite.treesets.lib;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mesquite.lib.MesquiteListener;
import mesquite.lib.Notification;
import mesquite.lib.taxa.Taxa;
import treesets.bridge.HostException;

/** A window's block of taxa, if it has one, whose selection it shares both ways. */
public final class TaxaLink implements MesquiteListener {
    private final ViewModule module;
    private volatile Taxa taxa;

    TaxaLink(ViewModule module) {
        this.module = module;
    }

    public Taxa get() {
        return taxa;
    }

    /** Takes the project's block of taxa, asking which if there are several. */
    public Taxa choose() {
        if (taxa == null && module.getProject().getNumberTaxas() > 0) {
            use(module.getProject().chooseTaxa(module.getEmployer().containerOfModule(), "Which taxa is " + module.getName() + " for?"));
        }
        return taxa;
    }

    Taxa use(Taxa chosen) {
        if (chosen != null && chosen != taxa) {
            release();
            taxa = chosen;
            taxa.addListener(this);
            module.contentChanged();
        }
        return chosen;
    }

    void release() {
        if (taxa != null) {
            taxa.removeListener(this);
            taxa = null;
        }
    }

    void select(List<String> names) {
        if (taxa == null) {
            return;
        }
        taxa.deselectAll();
        for (int number : MesquiteTrees.numbers(names, taxa)) {
            if (number >= 0) {
                taxa.setSelected(number, true);
            }
        }
        taxa.notifyListeners(this, new Notification(SELECTION_CHANGED));
    }

    void sendSelection() throws HostException {
        if (taxa == null) {
            return;
        }
        List<String> names = TreeColumns.names(taxa);
        module.tell("selected taxa", IntStream.range(0, names.size()).filter(taxa::getSelected)
                .mapToObj(names::get).collect(Collectors.toList()));
    }

    @Override
    public void changed(Object caller, Object changed, Notification notice) {
        if (Notification.getCode(notice) != SELECTION_CHANGED) {
            module.contentChanged();
        } else if (caller != this) {
            module.attempt(this::sendSelection);
        }
    }

    @Override
    public void disposing(Object going) {
        if (going == taxa) {
            module.iQuit();
        }
    }

    @Override
    public boolean okToDispose(Object going, int queryUser) {
        return true;
    }
}
