from colortx.separation.descent import Descent

descend: Descent
